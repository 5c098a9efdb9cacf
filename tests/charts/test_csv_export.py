import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.csv_export import charts_as_csv


def test_exported_text_is_no_formula_and_numbers_stay_numbers():
    chart = Chart("=1+1", "@x", "y", [Series("-2+3", "measured", np.array([-1.0]), np.array([-2.0]))])
    assert charts_as_csv([chart]).decode().splitlines()[1] == "'=1+1,'-2+3,'@x,y,-1,-2,"
