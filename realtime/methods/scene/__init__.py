"""What is where in a frame: shadows, people, vehicles and faces, found once for every stage that asks."""
