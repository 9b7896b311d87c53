import signal


def main() -> None:
    # Until the imports are done there is nothing to clean up, and Ctrl-C should not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from configurator.cli.main import main

    main()


if __name__ == "__main__":
    main()
