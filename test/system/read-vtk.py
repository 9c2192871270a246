"""Prints, as JSON, what VTK's own readers find in each time series of a run folder."""
import json
import math
import os
import sys
import xml.etree.ElementTree as ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersCore import vtkMassProperties, vtkTriangleFilter
from vtkmodules.vtkIOXML import vtkXMLPImageDataReader, vtkXMLPPolyDataReader

complaints = vtkStringOutputWindow()
vtkOutputWindow.SetInstance(complaints)


def number_or_none(value):
    """JSON has no NaN, which marks a place where a field has no value."""
    return None if math.isnan(value) else value


def arrays_of(attributes):
    arrays = (attributes.GetArray(index) for index in range(attributes.GetNumberOfArrays()))
    return {
        array.GetName(): [number_or_none(array.GetValue(at)) for at in range(array.GetNumberOfValues())]
        for array in arrays
    }


def describe(path):
    is_image = path.endswith(".pvti")
    reader = vtkXMLPImageDataReader() if is_image else vtkXMLPPolyDataReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutput()
    found = {"points": data.GetNumberOfPoints(), "cells": data.GetNumberOfCells(), "bounds": data.GetBounds()}
    found["arrays"] = arrays_of(data.GetCellData() if is_image else data.GetPointData())
    if not is_image and data.GetNumberOfPolys() > 0:
        triangles = vtkTriangleFilter()
        triangles.SetInputData(data)
        triangles.PassLinesOff()
        mass = vtkMassProperties()
        mass.SetInputConnection(triangles.GetOutputPort())
        found["area"] = mass.GetSurfaceArea()
    return found


folder = sys.argv[1]
result = {
    name[:-4]: [
        {"time": float(entry.get("timestep")), **describe(os.path.join(folder, entry.get("file")))}
        for entry in ElementTree.parse(os.path.join(folder, name)).iter("DataSet")
    ]
    for name in os.listdir(folder)
    if name.endswith(".pvd")
}
print(json.dumps({**result, "complaints": complaints.GetOutput() or ""}))
