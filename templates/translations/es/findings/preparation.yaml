"Many codes": "Muchos códigos"
"{category} has {count:,} codes. Only the {most} commonest are compared.":
  "{category} tiene {count:,} códigos. Solo se comparan los {most} más frecuentes."
"No components": "Sin componentes principales"
"There are no principal components, as {complete:# composite has|# composites have} every variable. List fewer under exploration.principal_components.":
  "No hay componentes principales, porque {complete:# compósito tiene|# compósitos tienen} todas las variables. Indique menos en exploration.principal_components."
"There are no principal components, as {variable} does not vary. List the other variables under exploration.principal_components.":
  "No hay componentes principales, porque {variable} no varía. Indique las demás variables en exploration.principal_components."
"Capped values": "Leyes altas recortadas"
"{variable} in {domain} was capped at {cap:,g} in {count:# composite|# composites}.":
  "En {domain}, {variable} se recortó a {cap:,g} en {count:# compósito|# compósitos}."
"Coincident samples": "Muestras coincidentes"
"{count:# sample lies|# samples lie} at the place of another, such as {other}. For estimation, those in one domain are averaged.":
  "{count:# muestra coincide|# muestras coinciden} en posición con otra, como {other}. Para estimar, se promedian las de un mismo dominio."
"{count:# composite was|# composites were} averaged into another at its place.":
  "{count:# compósito se promedió|# compósitos se promediaron} con otro de igual posición."
"Short composites": "Compósitos cortos"
"{variable} was left out of {count:# composite|# composites} with too little sampled core, holding {share:.2%} of its metal.":
  "Se descartó {variable} en {count:# compósito|# compósitos} con muy poco testigo muestreado, que {count:contiene|contienen} el {share:.2%} de su fino."
"{variable} was left out of {count:# composite|# composites} with too little sampled core, holding less than 0.01% of its metal.":
  "Se descartó {variable} en {count:# compósito|# compósitos} con muy poco testigo muestreado, que {count:contiene|contienen} menos del 0,01% de su fino."
"Not composited": "Datos sin compositar"
"The intervals are from {shortest:,g} to {longest:,g} long and were not composited, so short and long ones would weigh the same in an estimate.":
  "Los tramos miden de {shortest:,g} a {longest:,g} y no se compositaron, por lo que los cortos y los largos pesarían lo mismo en una estimación."
"Not declustered": "Datos sin desagrupar"
"No composite of {domain} reaches a block, so they all keep the same weight.":
  "Ningún compósito de {domain} alcanza un bloque, por lo que todos mantienen el mismo peso."
"In {domain}, the kriging weights of {count:# composite|# composites} add up to less than zero, and were set to zero.":
  "En {domain}, los pesos de kriging de {count:# compósito|# compósitos} suman menos de cero, y se llevaron a cero."
"In {domain}, {count:# composite informs no block, and has|# composites inform no block, and have} no weight in the declustered statistics.":
  "En {domain}, {count:# compósito no informa ningún bloque, y no tiene|# compósitos no informan ningún bloque, y no tienen} peso en las estadísticas desagrupadas."
"Negative declustering weights": "Pesos de desagrupamiento negativos"
"Composites without weight": "Compósitos sin peso"
"No value of {variable} in {domain} reaches a block, so they all weigh the same.":
  "Ningún valor de {variable} en {domain} alcanza un bloque, por lo que todos pesan lo mismo."
"{variable} was left out of {count:# composite|# composites} with too little sampled core.":
  "Se descartó {variable} en {count:# compósito|# compósitos} con muy poco testigo muestreado."
