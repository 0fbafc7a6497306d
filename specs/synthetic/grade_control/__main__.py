from pathlib import Path

from synthetic.grade_control.database import write
from synthetic.grade_control.geology import Pit

write(Path(__file__).parents[2] / "grade-control" / "data", Pit())
