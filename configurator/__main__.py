import gc
import signal


def main() -> None:
    # Until the imports are done there is nothing to clean up, and Ctrl-C should not print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Modules and models are a great many objects that live to the end; collections would only revisit them.
    gc.set_threshold(1_000_000, 20, 100)
    from configurator.cli.main import main

    main()


if __name__ == "__main__":
    main()
