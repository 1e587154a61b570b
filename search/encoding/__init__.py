"""From a model to a store. A model pays only for the features it uses."""
