"""`python -m exactauction`."""

from exactauction.cli import main

if __name__ == "__main__":
    main()
