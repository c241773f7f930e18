"""What every judge needs: statuses, deadlines, workers and resume files."""
