"""The sections of each page, one folder a page, and what they share. Streamlit takes no subfolder for a page."""
