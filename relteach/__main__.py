"""`python -m relteach` is the same as `relteach`."""

from relteach.cli import main

if __name__ == "__main__":
    main()
