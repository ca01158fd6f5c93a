"""What the site alone needs: answer boxes, search, figures for a phone and the download."""
