"""What only a lesson needs: published numbers, exercises, explorers and proof checks."""
