"Unsampled core is unknown.": "El testigo sin muestrear se considera desconocido."
