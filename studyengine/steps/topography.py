"""The surface of the ground."""

from dataclasses import dataclass

from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import read_mesh
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.spec.files import MeshFile
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context


@dataclass(frozen=True)
class Topography:
    file: InputFile
    settings: MeshFile

    def surface(self, context: Context) -> Surface:
        mesh = read_mesh(self.file, self.settings)
        return Surface(mesh.vertices, mesh.triangles)


def topography_of(plan: Plan) -> Topography | None:
    settings = plan.spec.data.topography
    return Topography(plan.inputs[settings.file], settings) if settings else None
