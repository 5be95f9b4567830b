"""An answer's figures, laid out once as plain shapes. The page shows them as SVG, and --plot paints them."""
