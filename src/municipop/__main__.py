from municipop.cli import main

main()
