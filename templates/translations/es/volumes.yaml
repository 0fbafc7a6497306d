"{name} mines out nothing. It may be outside the domains, above the topography, or within an earlier one.":
  "La labor {name} no extrae nada. Puede estar fuera de los dominios, sobre la topografía o dentro de otra anterior."
"{file} (with the shells within it)": "{file} (con sus cuerpos interiores)"
"{count:# polygon|# polygons} of {domain}, wholly within one of another name, made no hole. To cut one out, list it under none_of.":
  "{count:# polígono|# polígonos} de {domain}, por completo dentro de uno de otro nombre, no {count:forma|forman} un hueco. Para excluir uno, indíquelo en none_of."
"Nested polygons": "Polígonos anidados"
"Each cubic metre counts in the first column after the solid's that applies to it. The difference sets the volume in the model against the true volume of that part: it is the error of representing it by blocks.":
  "Cada metro cúbico cuenta en la primera columna, después de la del sólido, que le corresponde. La diferencia compara el volumen en el modelo con el volumen real de esa parte: es el error de representarla con bloques."
