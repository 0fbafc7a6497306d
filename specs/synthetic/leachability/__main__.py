from pathlib import Path

from synthetic.leachability.database import write

write(Path(__file__).parents[2] / "leachability" / "data")
