from kscore.cli import main

main()
