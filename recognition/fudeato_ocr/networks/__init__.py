"""The networks as they read: weights, made into ONNX graphs and run by ONNX Runtime."""
