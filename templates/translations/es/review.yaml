"Label": "Etiqueta"
