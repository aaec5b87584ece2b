"""What is likely to happen next. The ranking answers another question: who has done best."""
