"""What is estimated: one module a method, arrays in and a result out."""
