"ordinary cokriging": "cokriging ordinario"
"simple cokriging": "cokriging simple"
"{plan}, knowing {variables}": "{plan}, conociendo {variables}"
"mean of {variable} = {terms}": "media de {variable} = {terms}"
"mean of {variable} = {terms}, by regression": "media de {variable} = {terms}, por regresión"
"no regression for the mean of {variable}": "sin regresión para la media de {variable}"
"Unrelated mean": "Media sin relacionar"
"The samples of {domain} cannot determine the regression of {variable}, so {estimator} leaves its mean free there.":
  "Las muestras de {domain} no permiten determinar la regresión de {variable}, por lo que {estimator} deja libre su media allí."
"Collinear variables": "Variables colineales"
"In the model of {estimator} for {domain}, {variable} is an exact combination of other variables ({others}). Its estimate and its mean follow from theirs.":
  "En el modelo de {estimator} para {domain}, {variable} es una combinación exacta de otras variables ({others}). Su estimación y su media se deducen de las de estas."
"The samples of {variable} in {domain} do not follow the combination that the model of {estimator} makes of it, so its estimates do not honour them. Lower its cross sills, or fit the model.":
  "Las muestras de {variable} en {domain} no siguen la combinación que supone el modelo de {estimator}, por lo que sus estimaciones no las respetan. Reduzca sus mesetas cruzadas o ajuste el modelo."
