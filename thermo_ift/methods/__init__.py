"""The methods and corrections. `registry` lists them, and says which method is the default."""
