"Simpler fit": "Ajuste más simple"
"The fit asked of the variogram {name} was poor or left a range open, so it has only {count:# structure|# structures}, which its points support.":
  "El ajuste pedido para el variograma {name} fue pobre o dejó un alcance indeterminado, por lo que tiene solo {count:# estructura|# estructuras}, lo que sus puntos respaldan."
"The fit asked of the variogram {name} was poor or left a range open, so it is isotropic where no range is held, which its points support.":
  "El ajuste pedido para el variograma {name} fue pobre o dejó un alcance indeterminado, por lo que es isótropo donde no se fijó un alcance, lo que sus puntos respaldan."
"The fit asked of the variogram {name} was poor or left a range open, so two of its axes share their ranges, which its points support.":
  "El ajuste pedido para el variograma {name} fue pobre o dejó un alcance indeterminado, por lo que dos de sus ejes comparten sus alcances, lo que sus puntos respaldan."
"The points of the variogram {name} do not level off, so its ranges were kept as short as they allow. There may be a trend, or the lags may be too few.":
  "Los puntos del variograma {name} no se estabilizan, por lo que sus alcances se mantuvieron tan cortos como ellos permiten. Puede haber una deriva, o los pasos pueden ser muy pocos."
"The fit asked of the variogram {name} was poor and had an anisotropy of over 10 to 1, so that was restrained. Hold a rotation if the rock is so layered.":
  "El ajuste pedido para el variograma {name} fue pobre y tuvo una anisotropía mayor que 10 a 1, por lo que esta se moderó. Fije una rotación si la roca es así de estratificada."
