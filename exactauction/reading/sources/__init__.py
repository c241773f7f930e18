"""From a file or a frame to sheets, whatever their cells may mean."""
