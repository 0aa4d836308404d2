// Replaces the theme's script of 1.5 MB. Its style sheet draws the same icons from a font.
