"Assumed detection limit": "Límite de detección supuesto"
"The detection limit of {variable} is taken as {limit:g}, from the controls.":
  "Se toma {limit:g} como límite de detección de {variable}, a partir de los controles."
"Failed blank": "Blanco fuera de límite"
"The blank has {value:g} of {variable}, over the limit of {limit:g}.":
  "El blanco tiene {value:g} de {variable}, sobre el límite de {limit:g}."
"The blank has {value:g} of {variable}, over the limit of {limit:g}. The sample before it has {preceding:g}.":
  "El blanco tiene {value:g} de {variable}, sobre el límite de {limit:g}. La muestra anterior tiene {preceding:g}."
"The blank has more {variable} than the method can measure.":
  "El blanco tiene más {variable} de lo que el método puede medir."
"{count:# blank has|# blanks have} no result of {variable}.":
  "{count:# blanco no tiene|# blancos no tienen} resultado de {variable}."
"The detection limit of {variable} is too high to judge {count:# blank|# blanks}.":
  "El límite de detección de {variable} es demasiado alto para evaluar {count:# blanco|# blancos}."
"Controls without result": "Controles sin resultado"
"Blanks not judged": "Blancos sin evaluar"
"Duplicates over limit": "Duplicados sobre el límite"
"The AMPRD of {variable} is over {limit:g}% in {count:# pair|# pairs} of {judged:,}.":
  "El AMPRD de {variable} supera el {limit:g}% en {count:# par|# pares} de {judged:,}."
"Failed duplicate": "Duplicado fuera de límite"
"The duplicate has {duplicate:g} of {variable}, and its original {original:g}: an AMPRD of {amprd:.1f}%, over the limit of {limit:g}%.":
  "El duplicado tiene {duplicate:g} de {variable}, y su original, {original:g}: un AMPRD de {amprd:.1f}%, sobre el límite de {limit:g}%."
"{count:# pair|# pairs} of {variable} lacked a result, and went unjudged.":
  "{count:# par|# pares} de {variable} no se {count:evaluó|evaluaron}, por falta de un resultado."
"{count:# pair|# pairs} of {variable} lay near a detection limit, and went unjudged.":
  "{count:# par|# pares} de {variable} no se {count:evaluó|evaluaron}, por estar cerca de un límite de detección."
"Pairs set apart": "Pares sin evaluar"
"No certified value": "Sin valor certificado"
"{material} has no certified value of {variable}: its {count:# result|# results} can show precision only, and not accuracy.":
  "{material} no tiene valor certificado de {variable}: con {count:# resultado|# resultados} solo puede evaluarse la precisión, y no la exactitud."
"{count:# reference sample has|# reference samples have} no result of {variable}.":
  "{count:# muestra de referencia no tiene|# muestras de referencia no tienen} resultado de {variable}."
"Failed reference material": "Material de referencia fuera de límite"
"{material} has {value:g} of {variable}, {deviations:+.1f} standard deviations from {centre:.4g}.":
  "{material} tiene {value:g} de {variable}, a {deviations:+.1f} desviaciones estándar de {centre:.4g}."
"{material} has {value:g} of {variable}, {deviations:+.1f} standard deviations from {centre:.4g}, and its previous result was also beyond two on that side.":
  "{material} tiene {value:g} de {variable}, a {deviations:+.1f} desviaciones estándar de {centre:.4g}, y su resultado anterior también estuvo a más de dos hacia ese lado."
"Unused certificate": "Certificado sin usar"
"{material} has a certified value of {variable}, but no result. Check its spelling.":
  "{material} tiene valor certificado de {variable}, pero ningún resultado. Revise cómo está escrito su nombre."
"Rows besides controls": "Filas que no son controles"
"{count:# row is|# rows are} not a control or paired with one, and not used.":
  "{count:No se usa # fila, que no es un control ni está pareada|No se usan # filas, que no son controles ni están pareadas} con uno."
"{count:# row is|# rows are} not used, of these types: {codes}.":
  "No se {count:usa # fila|usan # filas}, de estos tipos: {codes}."
"Unnamed reference material": "Material de referencia sin nombre"
"This reference material has no name, and is left out.":
  "Este material de referencia no tiene nombre, y se excluye."
"Duplicate without original": "Duplicado sin original"
"This duplicate is left out: {found} samples have its parent's name, '{parent}'.":
  "Este duplicado se excluye: {found} muestras tienen el nombre de su original, '{parent}'."
"This duplicate is left out: no routine sample of its hole stands next to it.":
  "Este duplicado se excluye: no hay junto a él una muestra de rutina de su sondaje."
"Variable without controls": "Variable sin controles"
"The table has no column '{column}', so {variable} is not assessed in it.":
  "La tabla no tiene la columna '{column}', por lo que en ella no se evalúa {variable}."
