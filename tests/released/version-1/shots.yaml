# The shots of a video: use this with 'evenlight convert --shots'.
version: 1
shots:
- start: '0:00:00.000'
  end: '0:00:04.040'
  enabled: true
  settings: {}
  found:
    illuminant: [0.41, 0.34, 0.25]
    temperature: 4700
    stops: 0.0
- start: '0:00:04.040'
  end: 00:00:09:12
  dissolve: 1.04
  enabled: false
- start: 1m30s
  settings: {balance.strength: 0.5, brightness: 0.3}
