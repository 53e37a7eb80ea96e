"""The manual, and the script that fills its generated parts."""
