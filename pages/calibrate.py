"""Upload a broken correlation matrix, download a valid one."""

from functools import partial

import streamlit as st

from pages.parts.desk import desk, options_key
from pages.parts.frame import errors_in_words, page, panels, remember
from pages.parts.jobs import run_live
from pages.parts.matrix_input import matrix_grid, matrix_source, settled_matrix
from pages.parts.repair_output import offer_setup, repair, show_details, show_diagnosis, show_heatmaps, show_verdict
from pages.parts.rule_input import calibration_options
from sdls_core import diagnose

INSTANT = 200  # up to this many variables, every edit is solved at once

with page("Calibrate", "Repair a correlation matrix"):
    left, right = panels([2, 3])
    with left:
        with st.container():  # its changing length must not shift, and so close, the options below
            matrix_source()
            matrix_grid()
        options = calibration_options()
    with right:
        if settled := settled_matrix():
            matrix, options["covariance"] = settled
            key, large, job = options_key(options), len(matrix) > INSTANT, None
            st.session_state["from Calibrate"] = key, matrix, options
            diagnosis, outcome = st.container(), st.container()
            with outcome, errors_in_words():
                job = run_live("calibrate", key, partial(repair, matrix, options), large, "Repair" if large else "")
            with outcome:
                if job:
                    show_verdict(job.result, matrix, options)
                    show_heatmaps(job.result)
                else:
                    offer_setup(matrix, options)
            with diagnosis:
                judged = desk().version, key[2], options["covariance"]
                show_diagnosis(
                    remember("diagnosis", judged, partial(diagnose, matrix, covariance=options["covariance"]))
                )
            show_details(matrix, job)
