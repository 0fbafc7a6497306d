"Validation": "Validación"
"Global means": "Medias globales"
"Local means": "Medias locales"
"Smoothing": "Suavizamiento"
"Cross-validation": "Validación cruzada"
"Neighbourhood analysis": "Análisis de vecindad"
"Review checks": "Verificaciones"
"All review checks": "Todas las verificaciones"
"The greatest difference from the nearest-neighbour mean is {share}%, for {subject}.":
  "La mayor diferencia con la media del vecino más cercano es de {share}%, en {subject}."
"Mined-out ground is included in these comparisons, as its data are.":
  "Estas comparaciones incluyen el terreno ya explotado, al igual que sus datos."
"NN": "VMC"
"Difference from": "Diferencia con"
"SD ratio": "Razón de DE"
"NN: the domain's nearest value, over the same blocks. The SD ratio is the standard deviation of the blocks over that of the data; the lower it is, the smoother the estimate.":
  "VMC: vecino más cercano del dominio, en los mismos bloques. La razón de DE es la desviación estándar de los bloques dividida por la de los datos; cuanto menor es, más suavizada está la estimación."
"Data are declustered.": "Los datos están desagrupados."
"Data are not declustered.": "Los datos no están desagrupados."
"Mean of the blocks against the data": "Media de los bloques frente a la de los datos"
"Check": "Verificación"
"Subject": "Aplica a"
"Value": "Valor"
"Pass": "Cumple"
"Attention": "Atención"
"Worst of the {count} that pass": "La peor de las {count} que cumplen"
"Duplicates beyond their limit": "Duplicados fuera de su límite"
"Bias of a reference material": "Sesgo de un material de referencia"
"Failures of a reference material": "Fallas de un material de referencia"
"Blanks over their limit": "Blancos sobre su límite"
"Block mean against nearest neighbour": "Media de bloques frente al vecino más cercano"
"Metal removed by capping": "Fino eliminado por el recorte"
"Metal dropped in compositing": "Fino descartado en la compositación"
"Cross-validation slope": "Pendiente de la validación cruzada"
"Variogram sill against data variance": "Meseta frente a la varianza de los datos"
"Block volume against solid": "Volumen de bloques frente al sólido"
"Blocks without an estimate": "Bloques sin estimar"
"Negative estimates": "Estimaciones negativas"
"Stated tonnes without this grade": "Tonelaje declarado sin esta ley"
"Measured volume on a single hole": "Volumen Medido con un solo sondaje"
"Data outside the block model": "Datos fuera del modelo de bloques"
"Volume that may be air": "Volumen que puede ser aire"
"The ground around those data is in no tonnage.":
  "El terreno en torno a esos datos no está en ningún tonelaje."
"No topography is given, so blocks that are higher than the data count as rock.":
  "No se indica topografía, por lo que los bloques más altos que los datos cuentan como roca."
"Inferred volume beyond the data": "Volumen Inferido extrapolado"
"Standardized error": "Error estandarizado"
"Reached": "Estimados"
"Variance": "Varianza"
"Slope": "Pendiente"
"Past ±{limit:g}": "Fuera de ±{limit:g}"
"An error is the estimate less the actual value; standardized, it is divided by the kriging standard deviation. The slope is of actual on estimated values. In a good plan both means are near 0, the slope and the standardized variance are near 1, and under 5% of the standardized errors are past the limit.":
  "El error es el valor estimado menos el real; el estandarizado se divide por la desviación estándar de kriging. La pendiente es la del valor real sobre el estimado. En un buen plan ambas medias son cercanas a 0, la pendiente y la varianza estandarizada son cercanas a 1, y menos del 5% de los errores estandarizados supera el límite."
"Plans under one heading are scored on the values that all of them reached. The one with the least error variance is marked.":
  "Los planes de un mismo grupo se evalúan con los valores que todos ellos estimaron. Se destaca el de menor varianza del error."
"withholding {condition}": "retirando {condition}"
"leaving out each hole": "retirando cada sondaje"
"leaving out each sample": "retirando cada muestra"
"{subject}, {withheld}: {count:# value|# values}, mean {mean}":
  "{subject}, {withheld}: {count:# valor|# valores}, media {mean}"
"Plans for {variable} side by side, {withheld}. The dashed line is the ideal.":
  "Comparación de los planes de {variable}, {withheld}. La línea segmentada es el ideal."
"Error variance": "Varianza del error"
"Over the least": "Respecto de la menor"
"Actual on estimated": "Real sobre estimado"
"Regression": "Regresión"
"Estimated {grade}": "{grade} estimado"
"Actual {grade}": "{grade} real"
"Cross-validation. Each point is a value against its estimate from the others.":
  "Validación cruzada. Cada punto es un valor frente a su estimación a partir de los demás."
"Blocks tried": "Bloques probados"
"Estimated": "Estimados"
"Efficiency": "Eficiencia"
"Negative weights": "Pesos negativos"
"Means over the blocks that the one search estimates. A slope and an efficiency near 1 are best. Negative weights are summed for each block.":
  "Medias de los bloques que estima esa sola búsqueda. Lo mejor es una pendiente y una eficiencia cercanas a 1. Los pesos negativos se suman en cada bloque."
"Quality of the kriging as planned": "Calidad del kriging según el plan"
"{estimator}, search {search}": "{estimator}, búsqueda {search}"
"{estimator}, first pass": "{estimator}, primera pasada"
"Share estimated": "Proporción estimada"
"Most samples": "Máximo de muestras"
"Multiple of the radii": "Múltiplo de los radios"
"As planned": "Según el plan"
"Neighbourhood analysis of {subject}, with one setting varied at a time. A small search may score well only because it leaves the poorly informed blocks unestimated.":
  "Análisis de vecindad de {subject}, variando un parámetro a la vez. Una búsqueda pequeña puede resultar bien solo porque deja sin estimar los bloques con poca información."
"Declustered data": "Datos desagrupados"
"Swath plots. Each point is the mean of one slice of the model.":
  "Gráficos de deriva. Cada punto es la media de una franja del modelo."
"Nearest neighbour": "Vecino más cercano"
"Block estimates": "Bloques estimados"
"Q-Q plot": "Gráfico Q-Q"
"Blocks against the data, up to the 99th percentile. Blocks should vary less than the data do, so the percentiles should cross the line of equality near the mean.":
  "Bloques frente a los datos, hasta el percentil 99. Los bloques deben variar menos que los datos, por lo que los percentiles deben cruzar la recta de igualdad cerca de la media."
"Estimation plan": "Plan de estimación"
"Too many pairs differ by more than their limit, so single assays are imprecise.":
  "Demasiados pares difieren más que su límite, por lo que los análisis individuales son poco precisos."
"The laboratory's mean is off the certified value. The samples may share that bias.":
  "La media del laboratorio se aparta del valor certificado. Las muestras pueden tener el mismo sesgo."
"Too many batches have a result outside the control limits.":
  "Demasiados lotes tienen un resultado fuera de los límites de control."
"Samples may have been contaminated or swapped.": "Puede haber muestras contaminadas o intercambiadas."
"The nearest neighbour declusters the same data, so the estimate may be biased.":
  "El vecino más cercano desagrupa los mismos datos, por lo que la estimación puede estar sesgada."
"The estimate varies less or more than true blocks should, which distorts tonnes and grade above a cut-off.":
  "La estimación varía menos o más de lo esperado para los bloques reales, lo que distorsiona el tonelaje y la ley sobre una ley de corte."
"Much of the metal depends on a few values and on their cap.":
  "Buena parte del fino depende de unos pocos valores y de su recorte."
"Metal in short lengths of core reaches no estimate.": "El fino de los tramos cortos no participa en la estimación."
"Below 1, high estimates overstate the grade and low ones understate it. Above 1, it is the other way round.":
  "Con pendiente menor que 1, las leyes estimadas altas sobrestiman la ley real y las bajas la subestiman. Con pendiente mayor, ocurre lo contrario."
"Kriging variances, and any category that rests on them, scale with the sill.":
  "La varianza de kriging, y toda categoría basada en ella, depende de la meseta."
"The error in the volume passes into the tonnes.": "El error de volumen se traspasa al tonelaje."
"This share of the domain has too few data in reach, and so has no grade.":
  "Esta fracción del dominio no tiene datos suficientes en la vecindad, por lo que queda sin ley."
"A negative grade takes metal from any total that includes it.": "Una ley negativa resta fino a todo total que la incluya."
"Those tonnes count as holding none of this metal.": "Ese tonelaje se considera con ley cero de este metal."
"One hole cannot show continuity between holes.": "Un solo sondaje no demuestra continuidad entre sondajes."
"This share lies outside the outermost data, where grades are extrapolated.":
  "Esta fracción queda fuera de la envolvente de los datos, donde las leyes se extrapolan."
"The report has {shown} of {all} such figures.": "El informe incluye {shown} de {all} figuras de este tipo."
