"""An answer as one page, which needs no network, no server and no script."""
