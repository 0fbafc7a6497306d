"Unsimulated blocks": "Bloques sin simular"
"Few composites": "Pocos compósitos"
"Tied values": "Valores empatados"
"Sill of scores": "Meseta de los valores gaussianos"
"The study has no declustering, so {simulation} reproduces the histogram of the composites as they were sampled. Where rich ground was sampled more closely, its grades are too high.":
  "El estudio no tiene desagrupamiento, por lo que {simulation} reproduce el histograma de los compósitos tal como fueron muestreados. Si las zonas ricas se muestrearon más densamente, sus leyes son demasiado altas."
"{simulation} simulates {domain} with the variogram {variogram}, which is of another domain.":
  "{simulation} simula {domain} con el variograma {variogram}, que es de otro dominio."
"{domain} has no composite of {variable} for {simulation}, so nothing is simulated there.":
  "{domain} no tiene ningún compósito de {variable} para {simulation}, por lo que allí no se simula nada."
"{simulation} takes the histogram of {variable} in {domain} from only {count:# composite|# composites}. The realizations treat it as certain, so they understate the uncertainty.":
  "{simulation} toma el histograma de {variable} en {domain} de solo {count:# compósito|# compósitos}. Las realizaciones lo dan por cierto, por lo que subestiman la incertidumbre."
"In {domain}, {share:.0%} of the weight of {variable} is on the value {value:g}. {simulation} ranks those composites by their neighbours, so their scores are partly arbitrary. A domain of their own may suit them better.":
  "En {domain}, el {share:.0%} del peso de {variable} está en el valor {value:g}. {simulation} ordena esos compósitos según sus vecinos, por lo que sus valores gaussianos son en parte arbitrarios. Puede convenirles un dominio propio."
"The variogram {variogram} gives the scores of {variable} a total sill of {sill:.2f} in place of 1. Away from the data, {simulation} may miss the histogram and the mean of {domain}.":
  "El variograma {variogram} da a los valores gaussianos de {variable} una meseta total de {sill:.2f} en lugar de 1. Lejos de los datos, {simulation} puede no reproducir el histograma ni la media de {domain}."
"{count:# block has|# blocks have} no {simulation}, as {count:its|their} domain is not among its domains.":
  "{count:# bloque no tiene|# bloques no tienen} {simulation}, pues su dominio no está entre los simulados."
"{count:# block|# blocks} of {domain} {count:has|have} no {simulation}, as one or more of {count:its|their} nodes are out of reach of the data.":
  "{count:# bloque|# bloques} de {domain} no {count:tiene|tienen} {simulation}, pues uno o más de sus nodos quedan fuera del alcance de los datos."
"The fit of {variogram} gives the scores of {variable} a total sill of {sill:.2f}, which {simulation} scales to 1 in {domain}.":
  "El ajuste de {variogram} da a los valores gaussianos de {variable} una meseta total de {sill:.2f}, que {simulation} lleva a 1 en {domain}."
"Vein grade simulated directly": "Ley de veta simulada directamente"
"{simulation} simulates {variable} itself, so a thin intercept weighs as much as a thick one and the metal is biased. Cosimulate its accumulation and the thickness instead.":
  "{simulation} simula {variable} directamente, por lo que un intercepto delgado pesa tanto como uno potente y el fino queda sesgado. Cosimule en su lugar su acumulación y la potencia."
"Pooled variogram": "Variograma de varios dominios"
"The variogram {variogram} pools domains whose differences make {share:.0%} of the variance of the scores of {variable}. {simulation} takes that for continuity within each domain, which distorts its uncertainty. Give each domain its own variogram.":
  "El variograma {variogram} reúne dominios cuyas diferencias explican el {share:.0%} de la varianza de los valores gaussianos de {variable}. {simulation} lo toma por continuidad dentro de cada dominio, lo que distorsiona su incertidumbre. Dé a cada dominio su propio variograma."
