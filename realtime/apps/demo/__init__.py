"""`evenlight demo`: a scene with known lights, and the small ray tracer that draws it."""
