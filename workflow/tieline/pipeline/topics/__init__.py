"""One package a topic. tieline.pipeline.topic says what each must offer."""
