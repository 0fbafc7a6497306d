"{volume:,.0f} m³ of the blocks lie above the topography, and were left out.":
  "Se excluyeron {volume:,.0f} m³ de los bloques, por estar sobre la topografía."
"{volume:,.0f} m³ of the blocks are mined out by {name}.":
  "La labor {name} ya extrajo {volume:,.0f} m³ de los bloques."
"Blocks beyond the topography": "Bloques fuera de la topografía"
"The topography does not cover {count:# block|# blocks}. The {volume:,.0f} m³ beyond its edge were kept as rock, and may be air: extend the topography.":
  "La topografía no cubre {count:# bloque|# bloques}. Los {volume:,.0f} m³ más allá de su borde se mantuvieron como roca, y podrían ser aire: extienda la topografía."
"Nothing mined out": "Labor sin volumen explotado"
"Domain without blocks": "Dominio sin bloques"
"No block is in the domain {domain}.": "No hay bloques en el dominio {domain}."
"Solid outside the grid": "Sólido fuera de la grilla"
"About {volume:,.0f} m³ of the solid of {domain}, or {share:.1%}, lie outside the grid, and so in no block.":
  "Unos {volume:,.0f} m³ del sólido de {domain} ({share:.1%}) quedan fuera de la grilla y, por lo tanto, de los bloques."
"Missing density": "Densidad faltante"
"{count:# block has|# blocks have} no density in {domain}, and so no tonnes.":
  "En {domain}, {count:# bloque no tiene|# bloques no tienen} densidad ni, por lo tanto, tonelaje."
"Impossible density": "Densidad imposible"
"{count:# block has|# blocks have} an impossible density in {domain}, such as {value:g} t/m³, and so no tonnes.":
  "En {domain}, {count:# bloque tiene|# bloques tienen} una densidad imposible, como {value:g} t/m³, y {count:queda|quedan} sin tonelaje."
"Unusual density": "Densidad inusual"
"{count:# block has|# blocks have} a density unusual for rock in {domain}, such as {value:g} t/m³, which was kept.":
  "En {domain}, {count:# bloque tiene|# bloques tienen} una densidad inusual para una roca, como {value:g} t/m³, que se mantuvo."
"Domain above collars": "Dominio sobre los collares"
"{share:.0%} of the modelled volume of {domain} is higher than the nearest collar, and may be air. Give data.topography.":
  "El {share:.0%} del volumen modelado de {domain} está más alto que el collar más cercano, y podría ser aire. Indique data.topography."
"Logs not honoured": "Mapeo no respetado"
"Only {kept:.0%} of what was logged as {domain} lies in blocks of that domain. It may be too thin for the blocks, or for the domain model.":
  "Solo el {kept:.0%} de lo mapeado como {domain} está en bloques de ese dominio. Puede ser demasiado delgado para los bloques o para el modelo de dominios."
"Domain proportion": "Proporción de un dominio"
"The modelled volume of {domain} is {ratio:.0%} of that by the nearest sample.":
  "El volumen modelado de {domain} es el {ratio:.0%} del que da la muestra más cercana."
"Unlogged as waste": "Tramos sin mapeo tomados como estéril"
"{count:# sample or gap|# samples and gaps}, {share:.1%} of the data, had no log and counted as waste in the domain model. 'ignore' leaves such data out.":
  "El modelo de dominios tomó como estéril {count:# muestra o tramo|# muestras y tramos} sin mapeo, el {share:.1%} de los datos. La clave 'ignore' excluye esos datos."
"Ignored logs": "Mapeo ignorado"
"The domain model ignores {count:# sample or gap|# samples and gaps}, {share:.1%} of the data.":
  "El modelo de dominios ignora {count:# muestra o tramo|# muestras y tramos}, el {share:.1%} de los datos."
"Domain without samples": "Dominio sin muestras"
"No sample is in the domain {domain}.": "No hay muestras en el dominio {domain}."
"Samples outside the grid": "Muestras fuera de la grilla"
"{count:# sample is|# samples are} outside the grid, and so in no domain.":
  "{count:# muestra está|# muestras están} fuera de la grilla y, por lo tanto, sin dominio."
"Beyond a surface": "Fuera del borde de una superficie"
"About {share:.1%} of the grid is beyond the edge of {surface}, where {domain} follows beyond_edge: {rule}.":
  "Cerca del {share:.1%} de la grilla está más allá del borde de {surface}, donde {domain} se rige por beyond_edge: {rule}."
"{count:# sample is|# samples are} beyond the edge of {surface}, where {domain} follows beyond_edge: {rule}.":
  "{count:# muestra está|# muestras están} más allá del borde de {surface}, donde {domain} se rige por beyond_edge: {rule}."
"Holes in polygon": "Huecos en un polígono"
"{count:# polygon|# polygons} of {domain}, wholly within another, made a hole.":
  "{count:# polígono|# polígonos} de {domain}, por completo dentro de otro, se {count:tomó como hueco|tomaron como huecos}."
"{share:.1%} of a surface of {domain} lies under itself. Its top was used.":
  "El {share:.1%} de una superficie de {domain} queda bajo ella misma. Se usó su parte superior."
"Folded surface": "Superficie plegada"
"Open solid": "Sólido abierto"
"The solid of {domain} has {count:# open edge|# open edges}, too few to change its inside.":
  "El sólido de {domain} tiene {count:# arista abierta|# aristas abiertas}, lo que no alcanza a alterar su interior."
"The solid of {domain} repeats {count:# triangle|# triangles}, each counted once.":
  "El sólido de {domain} repite {count:# triángulo, que se contó|# triángulos, que se contaron} una sola vez."
"The solid of {domain} has {count:# inner shell|# inner shells}, taken as voids.":
  "El sólido de {domain} tiene {count:# cuerpo interior, que se tomó como cavidad|# cuerpos interiores, que se tomaron como cavidades}."
"The solid of {domain} has shells that overlap, and was taken as their union.":
  "El sólido de {domain} tiene cuerpos que se superponen, y se consideró su unión."
"Repeated triangles": "Triángulos repetidos"
"Voids in solid": "Cavidades en un sólido"
"Overlapping shells": "Cuerpos superpuestos"
"Absent code": "Código ausente"
"The domain {domain} tests {column} for '{code}', which never occurs. Did you mean '{nearest}'?":
  "El dominio {domain} compara {column} con '{code}', que nunca aparece. ¿Quiso decir '{nearest}'?"
"The domain {domain} tests {column} for '{code}', which never occurs. Its codes are: {codes}.":
  "El dominio {domain} compara {column} con '{code}', que nunca aparece. Sus códigos son: {codes}."
"Domain above samples": "Dominio sobre las muestras"
"{share:.0%} of the modelled volume of {domain} is higher than any sample, and may be air. Give data.topography.":
  "El {share:.0%} del volumen modelado de {domain} está más alto que todas las muestras, y podría ser aire. Indique data.topography."
"Data beyond the grid": "Datos fuera de la grilla"
"{share:.0%} of the data of {domain} lie outside the block model, so the ground around them is in no tonnage. Check its origin and count.":
  "El {share:.0%} de los datos de {domain} queda fuera del modelo de bloques, por lo que su entorno no entra en ningún tonelaje. Revise su origen y su número de bloques."
