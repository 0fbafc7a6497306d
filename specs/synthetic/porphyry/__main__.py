from pathlib import Path

from synthetic.porphyry.database import write

write(Path(__file__).parents[2] / "porphyry" / "data")
