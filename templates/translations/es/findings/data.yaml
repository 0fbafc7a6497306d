"Unsampled values": "Valores sin muestrear"
"{variable} was given the value {value:g} in {count:# blank or gap|# blanks and gaps}.":
  "Se asignó a {variable} el valor {value:g} en {count:# tramo vacío o sin muestrear|# tramos vacíos o sin muestrear}."
"Empty variable": "Variable vacía"
"{variable} has no value in any sample.": "{variable} no tiene valor en ninguna muestra."
"Doubtful unit": "Unidad dudosa"
"{variable} is in oz/t, which is per metric tonne. Where lengths are in feet, assays are mostly per short ton: oz/st gives 10% more metal.":
  "{variable} está en oz/t, es decir, por tonelada métrica. Cuando los largos están en pies, las leyes suelen ser por tonelada corta: oz/st da 10% más de fino."
"Swapped coordinates": "Coordenadas intercambiadas"
"X and Y look swapped: the other way round, this would lie among the rest.":
  "X e Y parecen intercambiadas: al revés, este punto quedaría entre los demás."
"This lies {distance:,.0f} from the middle of the rest, far beyond them.":
  "Este punto está a {distance:,.0f} del centro de los demás, muy lejos de ellos."
"The elevation {z:,g} is far from those of the rest.":
  "La cota {z:,g} está muy lejos de las demás."
"Far from the rest": "Punto alejado del resto"
"Collar off topography": "Collar que no calza con la topografía"
"The collar lies {height:,.1f} m above the topography.":
  "El collar está {height:,.1f} m sobre la topografía."
"The collar lies {depth:,.1f} m below the topography.":
  "El collar está {depth:,.1f} m bajo la topografía."
"The collar lies beyond the edge of the topography.":
  "El collar está más allá del borde de la topografía."
"Twinned holes": "Sondajes gemelos"
"The hole runs within {distance:g} m of {other} for at least half of the shorter one.":
  "El sondaje corre a no más de {distance:g} m de {other} en al menos la mitad del más corto."
"Sharp dogleg": "Quiebre brusco de trayectoria"
"The hole turns by {angle:.0f}° in the {length:,.0f} m since the survey before.":
  "El sondaje se desvía {angle:.0f}° en {length:,.0f} m desde la medición anterior."
"Block model misses the data": "Modelo de bloques que no cubre los datos"
"No sample is inside the block model, but some would be with X and Y swapped.":
  "No hay muestras dentro del modelo de bloques, pero las habría al intercambiar X e Y."
"No sample is inside the block model. They reach from [{low}] to [{high}].":
  "No hay muestras dentro del modelo de bloques. Se extienden desde [{low}] hasta [{high}]."
"Only {share:.0%} of the samples are inside the block model.":
  "Solo el {share:.0%} de las muestras está dentro del modelo de bloques."
"Dips look upside down": "Inclinaciones que parecen invertidas"
"{count:# hole|# holes} of {total:,} would go UPWARD. Unless they were drilled from underground, data.drillholes.dip has the wrong convention.":
  "De {total:,} sondajes, {count:# iría|# irían} HACIA ARRIBA. Salvo que sean de interior mina, data.drillholes.dip tiene la convención equivocada."
"The hole goes upward, unlike most. Check the sign of its dip.":
  "El sondaje es ascendente, a diferencia de la mayoría. Revise el signo de su inclinación."
"Level hole": "Sondaje horizontal"
"The hole starts level, with a dip of 0, while most are steep. Is 0 a blank?":
  "El sondaje parte horizontal, con inclinación 0, y la mayoría son empinados. ¿Es ese 0 un dato faltante?"
"Codes spelt differently": "Códigos escritos de distinta forma"
"Hole without intervals": "Sondaje sin tramos"
"The hole has no interval in any table.": "El sondaje no tiene tramos en ninguna tabla."
"The hole has no interval in {table}.": "El sondaje no tiene tramos en {table}."
"Repeated collar": "Collar repetido"
"The collar repeats the one on row {first}, and was left out.":
  "El collar repite el de la fila {first}, y se excluyó."
"Impossible hole depth": "Profundidad de sondaje imposible"
"The hole's depth is {depth:,.10g}, which no hole has. It was taken as unknown.":
  "La profundidad del sondaje es {depth:,.10g}, un valor imposible. Se consideró desconocida."
"The hole is not in the collar table, so {count:# row was|# rows were} left out.":
  "El sondaje no está en la tabla de collares, por lo que se {count:excluyó # fila|excluyeron # filas}."
"Hole without collar": "Sondaje sin collar"
"Past the end of the hole": "Profundidad mayor que la del sondaje"
"The depth {depth:,g} is past the end of the hole, at {end:,g}.":
  "La profundidad {depth:,g} sobrepasa el fondo del sondaje, que está a {end:,g}."
"Collar differs from survey": "Collar que difiere de la medición de desviación"
"The collar's direction is {angle:.0f}° from that of the survey at depth {depth:,g}. The survey was used.":
  "La dirección del collar difiere en {angle:.0f}° de la medida a la profundidad {depth:,g}. Se usó la medición."
"Hole without surveys": "Sondaje sin mediciones de desviación"
"The hole has no surveys, and was taken as vertical.":
  "El sondaje no tiene mediciones de desviación, y se consideró vertical."
"Repeated survey": "Medición de desviación repetida"
"The survey repeats the one on row {other}, and was left out.":
  "La medición repite la de la fila {other}, y se excluyó."
"Negative azimuth": "Azimut negativo"
"The azimuth {azimuth:g} is negative, and was taken as that far west of north.":
  "El azimut {azimuth:g} es negativo, y se consideró medido desde el norte hacia el oeste."
"Interval without depths": "Tramo sin profundidades"
"The interval has a blank or negative depth, and was left out.":
  "El tramo tiene una profundidad vacía o negativa, y se excluyó."
"Impossible depth": "Profundidad imposible"
"The interval from {top:,.10g} to {bottom:,.10g} is impossibly deep, and was left out.":
  "El tramo de {top:,.10g} a {bottom:,.10g} está a una profundidad imposible, y se excluyó."
"Reversed interval": "Tramo invertido"
"The interval from {top:g} to {bottom:g} is reversed or has no length, and was left out.":
  "El tramo de {top:g} a {bottom:g} está invertido o tiene largo cero, y se excluyó."
"Overlapping interval": "Tramo traslapado"
"The interval from {top:g} to {bottom:g} overlaps that on row {other}, and was left out.":
  "El tramo de {top:g} a {bottom:g} se traslapa con el de la fila {other}, y se excluyó."
"Gap": "Tramo faltante"
"No interval covers the depths from {top:,g} to {bottom:,g}.":
  "Ningún tramo cubre las profundidades de {top:,g} a {bottom:,g}."
"Bad intervals filled": "Tramos erróneos rellenados"
"{variable} was given the value {value:g} over a length of {length:,g}, in gaps where bad intervals were left out.":
  "Se asignó a {variable} el valor {value:g} en un largo de {length:,g}, en los vacíos que dejaron los tramos erróneos excluidos."
"Excluded by the author": "Exclusiones del autor"
"{count:# row was|# rows were} left out: {reason}":
  "Se {count:excluyó # fila|excluyeron # filas}: {reason}"
"Broken rule": "Regla incumplida"
"The row breaks the rule {rule} ({condition}), and was left out.":
  "La fila no cumple la regla {rule} ({condition}), y se excluyó."
"The row breaks the rule {rule} ({condition}), and was kept.":
  "La fila no cumple la regla {rule} ({condition}), y se mantuvo."
"Heading rows": "Filas de encabezado"
"{count:# row|# rows} held units, a rule or the header again, and no data.":
  "{count:# fila contenía|# filas contenían} unidades, una línea divisoria o el encabezado repetido, y ningún dato."
"Thousands separator": "Separador de miles"
"'{cell}' in the column '{column}' was read as {value:.0f}: in {count:# cell|# cells} the mark was taken to separate thousands. The key 'decimal' settles it.":
  "'{cell}', en la columna '{column}', se leyó como {value:.0f}: en {count:# celda|# celdas} el signo se tomó como separador de miles. La clave 'decimal' permite definirlo."
"Likely missing code": "Probable código de dato faltante"
"Negative values": "Valores negativos"
"High detection limit": "Límite de detección alto"
"{variable} is below a detection limit of {limit:,g} in {count:# row|# rows}. That is high beside the median, {median:,g}: is it a code, or in another unit?":
  "{variable} está bajo un límite de detección de {limit:,g} en {count:# fila|# filas}. Es alto frente a la mediana, {median:,g}: ¿es un código, o está en otra unidad?"
"{count:# negative value|# negative values} of {variable} became missing.":
  "{count:# valor negativo|# valores negativos} de {variable} se {count:dejó|dejaron} sin dato."
"Missing codes": "Códigos de dato faltante"
"{count:# value|# values} of {variable} had a missing code, such as {cell}.":
  "{count:# valor|# valores} de {variable} {count:tenía|tenían} un código de dato faltante, como {cell}."
"{count:# value|# values} of {variable} lay below detection, such as {cell}, and {count:was|were} replaced as the spec says.":
  "{count:# valor|# valores} de {variable} {count:estaba|estaban} bajo el límite de detección, como {cell}, y se {count:reemplazó|reemplazaron} según la especificación."
"Above detection": "Valores sobre el límite superior"
"{variable} is {cell}, above detection, and was replaced as the spec says.":
  "{variable} es {cell}, sobre el límite superior de detección, y el valor se reemplazó según la especificación."
"Formula without value": "Fórmula sin valor"
"The formula of {variable} gives no number for {count:# row|# rows}, left missing.":
  "La fórmula de {variable} no da un número en {count:# fila, que quedó|# filas, que quedaron} sin dato."
"Blocks without a row": "Bloques sin fila en el archivo"
"There is no row for {count:# block|# blocks} within the domains.":
  "No hay fila para {count:# bloque|# bloques} de los dominios."
"{count:# imported block is|# imported blocks are} in no domain or above the topography, and left out.":
  "Se {count:excluyó # bloque importado|excluyeron # bloques importados}, por estar sin dominio o sobre la topografía."
"Blocks in no domain": "Bloques sin dominio"
"Doubtful first index": "Primer índice dudoso"
"No index is 0, though first_index is. If the file counts from 1, every block is misplaced by one.":
  "Ningún índice es 0, aunque first_index lo es. Si el archivo cuenta desde 1, todos los bloques quedan desplazados en una posición."
"Rows outside the grid": "Filas fuera de la grilla"
"Left out, as outside the grid: {count:# row|# rows}. To take in the whole file, extend the block model's origin and count.":
  "Se {count:excluyó # fila|excluyeron # filas} fuera de la grilla. Para incorporar todo el archivo, ajuste origin y count en el modelo de bloques."
"There is no row for {count:,} of the grid's {blocks:,} blocks.":
  "No hay fila para {count:,} de los {blocks:,} bloques de la grilla."
