print("freshet");
