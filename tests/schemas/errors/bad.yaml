type: object
properties:
  a:
    # Not a type.
    type: strng
