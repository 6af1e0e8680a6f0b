"""Upload a broken correlation matrix, download a valid one."""

import streamlit as st

from pages.views.calibrate import (
    calibration_options,
    matrix_grid,
    matrix_source,
    offer_setup,
    run_repair,
    settled_request,
    show_details,
    show_diagnosis,
    show_verdict,
)
from pages.views.common import page, panels

with page("Calibrate", "Repair a correlation matrix"):
    left, right = panels([2, 3])
    with left:
        with st.container():  # its changing length must not shift, and so close, the options below
            matrix_source()
            matrix_grid()
        options = calibration_options()
    with right:
        if request := settled_request(options):
            diagnosis, outcome = st.container(), st.container()
            with outcome:  # first, so that a long repair is under way while the diagnosis is made
                job = run_repair(request)
                if job:
                    show_verdict(request, job.result)
                else:
                    offer_setup(request)
            with diagnosis:
                show_diagnosis(request)
            show_details(request, job)
