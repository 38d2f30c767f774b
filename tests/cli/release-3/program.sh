# It answers 0 at each point, whatever it is told.
while read -r call; do
  at=${call#*\"at\"}; at=${at%%]]*}; ends=0
  while [ "$at" != "${at#*]}" ]; do at=${at#*]}; ends="$ends,0"; done
  echo "{\"lower\": [$ends], \"upper\": [$ends]}"
done
