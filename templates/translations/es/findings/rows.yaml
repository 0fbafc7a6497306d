"Overlong interval": "Tramo demasiado largo"
"The interval from {top:,g} to {bottom:,g} runs far past the end of the hole, at {end:,g}, and was left out.":
  "El tramo de {top:,g} a {bottom:,g} pasa muy lejos del fondo del sondaje, en {end:,g}, y se excluyó."
"Hole spelt differently": "Sondaje escrito de otra forma"
"In {count:# row|# rows} the hole is spelt otherwise than the one collar that it fits, and was joined to it: {pairs}.":
  "En {count:# fila|# filas} el sondaje está escrito de otra forma que el único collar que le corresponde, y se unió a él: {pairs}."
"Repeated interval": "Tramo repetido"
"{count:# row repeats|# rows repeat} the depths and values of another. Each interval was counted once.":
  "{count:# fila repite|# filas repiten} las profundidades y los valores de otra. Cada tramo se contó una vez."
"Rounded overlap": "Traslape por redondeo"
"{count:# interval overlaps|# intervals overlap} the one above by up to {overlap:.3g}, as rounding does. Each was made to start where that one ends.":
  "{count:# tramo se traslapa|# tramos se traslapan} con el anterior en hasta {overlap:.3g}, como ocurre al redondear. Cada uno se hizo comenzar donde termina aquel."
"Holes without a collar.": "Sondajes sin collar."
