from lfpy.cli.main import main

main()
