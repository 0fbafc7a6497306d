from studyengine.cli import main

main()
