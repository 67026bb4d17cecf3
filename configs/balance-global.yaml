version: 1
description: "The best estimate of a single light, removed in full. For raw or badly balanced input."
extends: balance  # whose file lists the other settings
stages:
  - method: balance
    scope: global
    max_gain: 16.0  # raw pictures under tungsten need a lot of blue
