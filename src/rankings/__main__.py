from rankings.cli import main

main()
