"Samples between benches": "Muestras entre bancos"
"{count:# sample is|# samples are} at or near the limit of two benches, as at elevation {z:,g}, and may be in the wrong one for {name}. A sample's z is its middle, not its collar.":
  "{count:# muestra está|# muestras están} en el límite de dos bancos o cerca de él, como en la cota {z:,g}, y el banco asignado en {name} puede ser erróneo. La z de una muestra es su punto medio, no su collar."
"Blocks in no group": "Bloques sin grupo"
"{count:# block is|# blocks are} in no group of {name}, out of {total:,}.":
  "{count:# bloque no está|# bloques no están} en ningún grupo de {name}, de un total de {total:,}."
"Empty groups": "Grupos vacíos"
"In {name}, {count:# group has|# groups have} no block: {groups}.":
  "En {name}, {count:# grupo no tiene|# grupos no tienen} bloques: {groups}."
"Samples in no group": "Muestras sin grupo"
"{count:# sample names|# samples name} no group of {name}, and so no block.":
  "{count:# muestra no indica|# muestras no indican} un grupo de {name}, por lo que no se usan para asignar bloques."
"Overlapping groups": "Grupos traslapados"
"{count:# block is|# blocks are} in more than one polygon of {name}, as in {first} and {second}. The first in the file counts.":
  "{count:# bloque está|# bloques están} en más de un polígono de {name}, como en {first} y {second}. Vale el primero del archivo."
"Own bench": "Su banco"
"Only the samples of its own bench count.": "Solo cuentan las muestras de su propio banco."
"Grouping": "Agrupación"
"Groups": "Grupos"
"Blocks in a group": "Bloques por grupo"
"Blocks in none": "Bloques sin grupo"
"Groups of blocks": "Grupos de bloques"
"The polygons of {file}": "Los polígonos de {file}"
"The nearest sample of the bench, within {distance}": "La muestra más cercana del banco, hasta {distance}"
