from pathlib import Path

from synthetic.vein.database import write

write(Path(__file__).parents[2] / "vein" / "data")
