"The pit is larger than one that paid for all its walls.":
  "El rajo es mayor que uno que pagara todas sus paredes."
"Stripping beyond the grid, not paid for": "Remoción fuera de la grilla, sin pagar"
"The author's assumption: {reason}": "Supuesto del autor: {reason}"
"The walls of the pit {name} need {share:.1%} more rock stripped, beyond the grid, which was not paid for.":
  "Las paredes del rajo {name} exigen remover un {share:.1%} más de roca, fuera de la grilla, cuyo costo no se pagó."
"{share:.1%} of the tonnes of the statement {statement} have no estimate of {variable}. They add none of its metal, and its grade is that of the rest.":
  "El {share:.1%} del tonelaje de la declaración {statement} no tiene estimación de {variable}. No aporta fino de ese metal, y la ley es la del resto."
"The waste inside it is included, at no grade and at {density} t/m³: it is {share}% of the tonnes.":
  "Se incluye el estéril de su interior, con ley cero y {density} t/m³: es el {share}% del tonelaje."
"{share}% of the tonnes inside it have no category, and are left out.":
  "El {share}% del tonelaje de su interior no tiene categoría, y queda fuera."
"Waste in the shape, beside blocks without a category": "Estéril dentro de la envolvente, junto a bloques sin categoría"
"The topography was not surveyed: it is interpolated between the collars.":
  "La topografía no se levantó: se interpola entre los collares."
"Stopped revision": "Revisión detenida"
"A run of {revision} would be stopped, so its figures are in doubt.":
  "Una corrida de {revision} se detendría, por lo que sus cifras son dudosas."
