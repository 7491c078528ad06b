from tfs.cli import main

main()
