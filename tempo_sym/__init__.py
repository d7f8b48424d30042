"""Machine-checked derivations of tempo effects in formal demography."""
