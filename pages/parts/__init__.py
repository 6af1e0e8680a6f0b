"""What the pages share. Streamlit does not take a subfolder for pages."""
