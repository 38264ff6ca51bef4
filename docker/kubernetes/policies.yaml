# An example zone. A change to this ConfigMap goes live without a restart.
apiVersion: v1
kind: ConfigMap
metadata:
  name: idngate-policies
data:
  example.json: |
    {
      "zones": ["example"],
      "tables": [{"tag": "de", "file": "de.txt"}],
      "variants": {"mode": "block"},
      "examples": [{"name": "straße", "allowed": true}]
    }
  de.txt: |
    U+002D
    U+0030..U+0039
    U+0061..U+007A
    U+00DF|U+0073-U+0073
    U+00E4
    U+00F6
    U+00FC
