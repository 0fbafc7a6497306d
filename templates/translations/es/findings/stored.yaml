# Findings that no step writes now, but that the runs of a release have stored.
"{name} mines out nothing. It may be outside the domains, above the topography, within an earlier one, or too thin for block_model.subdivide.":
  "La labor {name} no extrae nada. Puede estar fuera de los dominios, sobre la topografía o dentro de otra anterior, o ser demasiado delgada para block_model.subdivide."
"Unit differs from the file": "Unidad distinta de la del archivo"
"{variable} is taken to be in {unit}, as the spec says, but the file says {stated} for the column '{column}'. Nothing was converted.":
  "{variable} se considera en {unit}, según la especificación, pero el archivo indica {stated} para la columna '{column}'. No se hizo ninguna conversión."
"The file says {stated} for {columns}, but the study is in {unit}. Nothing was converted.":
  "El archivo indica {stated} para {columns}, pero el estudio está en {unit}. No se hizo ninguna conversión."
"The file says {stated} for {columns}, but other columns are in {unit}. Nothing was converted.":
  "El archivo indica {stated} para {columns}, pero otras columnas están en {unit}. No se hizo ninguna conversión."
"Pooled tables differ": "Tablas combinadas que difieren"
"The median of {variable} is {median:,g} here and {other:,g} in {table}, with which it is pooled. Are both in one unit?":
  "La mediana de {variable} es {median:,g} aquí y {other:,g} en {table}, con la que se combina. ¿Están ambas en la misma unidad?"
"{variable} is '{code}' in {count:# row|# rows} and '{usual}' in others. They differ only by case or accents, but count as two codes.":
  "{variable} es '{code}' en {count:# fila|# filas} y '{usual}' en otras. Solo difieren en mayúsculas o tildes, pero cuentan como dos códigos."
"Hole differs by case": "Nombre de sondaje que difiere en mayúsculas"
"The hole was taken to be {collar}.": "Se consideró que el sondaje es {collar}."
"The collar table has {collar}, in another letter case, so {count:# row was|# rows were} left out. If they are one hole, set data.drillholes.hole_names: ignore_case.":
  "La tabla de collares tiene {collar}, con otras mayúsculas, por lo que se {count:excluyó # fila|excluyeron # filas}. Si son el mismo sondaje, indique data.drillholes.hole_names: ignore_case."
"{variable} is {cell} in {count:# row|# rows}. That looks like a code for no value, but it was USED AS A NUMBER: list it under the variable's 'missing'.":
  "{variable} es {cell} en {count:# fila|# filas}. Parece un código de dato faltante, pero SE USÓ COMO NÚMERO: inclúyalo en la clave 'missing' de la variable."
"{variable} is {cell}, and was kept. The key 'negative' can say what that means.":
  "{variable} es {cell}, y el valor se mantuvo. La clave 'negative' permite indicar qué significa."
"Impossible grade": "Ley imposible"
"{variable} is {cell} {unit}, more than the whole rock. Check the value and the unit.":
  "{variable} es {cell} {unit}, más que toda la roca. Revise el valor y la unidad."
"{variable} is {cell}, which is no density of rock in t/m³.":
  "{variable} es {cell}, que no es una densidad de roca en t/m³."
"{variable} is {code:g} in {count:# row|# rows} of control samples. That looks like a code for no value, and was not judged: list it under the variable's 'missing'.":
  "{variable} es {code:g} en {count:# fila|# filas} de muestras de control. Parece un código de dato faltante, y no se evaluó: inclúyalo en la clave 'missing' de la variable."
"The pit {name} reaches the side of the grid. Stripping beyond it was not paid for, so the pit may be too large: widen the grid.":
  "El rajo {name} llega al borde de la grilla. No se costeó el estéril que queda más allá, por lo que el rajo podría ser demasiado grande: amplíe la grilla."
"The ground over the pit {name} rises above the grid. Stripping it was not paid for, so the pit may be too large: raise the top of the grid.":
  "El terreno sobre el rajo {name} sobrepasa la grilla. No se costeó su remoción, por lo que el rajo podría ser demasiado grande: suba el techo de la grilla."
"{share:.1%} of the tonnes of the statement {statement} have no estimate of {variable}, and count as having none of it.":
  "El {share:.1%} del tonelaje de la declaración {statement} no tiene estimación de {variable}, y se considera con ley cero."
