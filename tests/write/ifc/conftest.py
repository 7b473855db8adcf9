import math

import pytest

from tests.support.models import Model


@pytest.fixture
def new_model():
    def make(schema="IFC4", unit="mm", *, degrees=False, **options):
        model = Model(schema, unit, **options)
        if degrees:
            length, radian = model.project.UnitsInContext.Units[:2]
            factor = model.new("IfcMeasureWithUnit", model.new("IfcPlaneAngleMeasure", math.pi / 180), radian)
            exponents = model.new("IfcDimensionalExponents", 0, 0, 0, 0, 0, 0, 0)
            degree = model.new("IfcConversionBasedUnit", exponents, "PLANEANGLEUNIT", "DEGREE", factor)
            model.project.UnitsInContext.Units = (length, degree)
        return model

    return make
