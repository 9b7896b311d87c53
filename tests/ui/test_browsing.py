"""Moving, searching, following links, and what the screen shows."""

import pytest
from textual import events

from configurator.ui import actions
from configurator.ui.appearance import Appearance
from configurator.ui.screens.main import MainScreen
from tests.ui.driving import LARGE, SMALL


@pytest.mark.parametrize(
    ("down", "inward", "outward"), [("down", "enter", "escape"), ("j", "l", "h"), ("down", "right", "left")]
)
async def test_menus_open_and_close_with_the_keys_of_menuconfig_and_vi(demo, down, inward, outward):
    async with demo() as user:
        await user.press(down, inward)
        assert "Top › Kernel" in user.text
        assert "(kestrel) Host name" in user.text
        await user.press(outward)
        assert user.row("Kernel  --->").startswith("›")


async def test_values_have_the_marks_of_menuconfig(demo):
    async with demo() as user:
        await user.go_to("SPI")
        for row in (
            "[*] DMA controller",
            "<M> SPI bus",
            "<*> I2C bus",
            "-*- Real-time clock",
            "< > USB host  ----",
        ):
            assert row in user.text


async def test_a_menu_with_nothing_to_set_has_dashes_for_an_arrow(tree):
    async with tree('menuconfig A\n\tbool "Group"\nconfig B\n\tbool "b"\n\tdepends on A') as user:
        assert "Group  ----" in user.text
        await user.press("y")
        assert "Group  --->" in user.text


async def test_a_quick_jump_stays_in_the_open_menu_and_prefers_the_start_of_a_prompt(tree):
    prompts = {"A": "First", "B": "Extra security", "C": "Security options"}
    rows = "".join(f'config {name}\n\tbool "{prompt}"\n' for name, prompt in prompts.items())
    async with tree(f'menu "Inner"\nconfig D\n\tbool "Sec"\nendmenu\n{rows}') as user:
        await user.press("J", *"sec", "enter")
        assert user.option == "C"


async def test_details_give_value_cause_help_dependencies_selects_and_place(demo):
    async with demo() as user:
        await user.go_to("PREEMPT_RT")
        for part in (
            "PREEMPT_RT = n",
            "Changing it turns off ",
            "EXPERT is n, and you can change it",
            "Even the kernel can be interrupted",
            "✗ EXPERT [=n]",
            "PRIORITY_INHERITANCE [=n]",
            "Kconfig.kernel:",
        ):
            assert part in user.text
        await user.go_to("RTC")
        assert "Selected by" in user.text and "✓ DEEP_SLEEP [=y]" in user.text


async def test_z_cycles_through_available_reachable_and_all(demo):
    async with demo() as user:
        await user.press("enter")
        shown = []
        for _ in range(4):
            shown.append(
                [text in user.text for text in ("Allow clock rates", "Vector instructions", "HAS_MMU")]
            )
            await user.press("z")
        assert shown == [[False] * 3, [True, False, False], [True] * 3, [False] * 3]


async def test_rows_say_their_class_in_words(demo):
    async with demo() as user:
        await user.press("enter", "z", "z")
        assert "4 edits" in user.row("Allow clock rates")
        assert "never" in user.row("Vector instructions")
        assert not {"edits", "locked", "never"} & set(user.row("Processor clock").split())


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("usb", "USB"),
        ("CONFIG_PREEMPT", "PREEMPT"),
        ("# CONFIG_IPV6 is not set", "IPV6"),
        ("prempt_rt", "PREEMPT_RT"),
        ("secure boot", "SECURE_BOOT"),
        ("carbon dioxide", "SENSOR_AIR_QUALITY"),
        ("satelite", "SENSOR_POSITION"),
        ("certificates expire", "TLS"),
        ("realtime clock", "RTC"),
        ("^config_sensor_.*qual", "SENSOR_AIR_QUALITY"),
        ("has_mmu", "HAS_MMU"),
    ],
)
async def test_search_jumps_to_the_best_match_hidden_or_not(demo, typed, found):
    async with demo() as user:
        await user.press("/", *typed, "enter")
        assert (user.dialog, user.option) == (None, found)


async def test_search_narrows_with_each_key_and_says_when_nothing_matches(demo):
    async with demo() as user:
        await user.press("/", *"lora")
        assert "LORA_868" in user.text and "LORA_915" in user.text
        await user.press(*"_8")
        assert user.row("LORA_868").count("›") == 1
        await user.press("ctrl+u", *"qqqqqq", "enter")
        assert user.dialog == "Search" and "nothing found" in user.text


async def test_search_marks_its_guesses(demo):
    async with demo() as user:
        await user.press("/", *"ipv66")
        assert "a guess" in user.row("IPV6") and "nothing found, " in user.text
        await user.press("backspace")
        assert "a guess" not in user.row("IPV6")


async def test_options_can_be_set_from_the_results(demo):
    async with demo() as user:
        await user.press("/", *"ipv6", "tab", "m")
        assert "<M> IPV6" in user.text and "IPV6=m · " in user.text
        await user.press("/", "ctrl+u", *"preempt_rt", "tab", "y")
        await user.press("enter")
        assert user.dialog == "Search" and "(X) PREEMPT_RT" in user.text


async def test_names_line_up_and_a_deep_path_keeps_every_step(tree):
    menus = "".join(f'menu "Level {n} has a rather long title"\n' for n in range(5))
    rows = f'config A\n\tbool "{"long " * 15}end"\nconfig LONGER_NAME\n\tbool "b"\n'
    async with tree(menus + rows + "endmenu\n" * 5) as user:
        await user.press(*["enter"] * 5)
        assert "long end" in user.text and all(f"Level {n}" in user.row("Top ›") for n in range(5))
        await user.press("down")
        assert user.row("long long").index(" A ") == user.row("[ ] b").index(" LONGER_NAME")


async def test_a_narrow_header_and_status_keep_what_matters(tree):
    name = "AN_OPTION_WITH_A_VERY_LONG_NAME_THAT_FILLS_MOST_OF_THE_STATUS_LINE_BY_ITSELF"[:68]
    title = "Product 1.2.3 with a title that goes on and on about its configuration"
    kconfig = f'mainmenu "{title}"\nconfig {name}\n\tbool "a"\nconfig B\n\tdef_bool {name}\n\tprompt "b"'
    async with tree(kconfig, size=SMALL) as user:
        await user.press("y")
        assert "…" not in user.row("Product 1.2.3") and "unsaved" in user.row("Product 1.2.3")
        assert "1 turned on" in " ".join(user.text.replace("┃", "").split())


async def test_a_condition_or_select_that_holds_as_a_module_says_so(tree):
    kconfig = "config M\n\tdef_bool y\n\tmodules\nconfig BUS\n\tdef_tristate m\nconfig LIB\n\ttristate\n"
    async with tree(kconfig + 'config A\n\ttristate "a"\n\tdepends on BUS\n\tselect LIB') as user:
        await user.press("m")
        assert "BUS [=m], but only as a module" in user.text and "LIB [=m], at least as a module" in user.text


async def test_links_lead_to_options_and_back_and_forward(demo):
    async with demo() as user:
        await user.go_to("VECTOR_MATH")
        await user.press("tab", "right", "right", "enter")
        trail = [user.option]
        for key in "[]":
            await user.press(key)
            trail.append(user.option)
        assert trail == ["HAS_VECTOR_UNIT", "VECTOR_MATH", "HAS_VECTOR_UNIT"]


async def test_the_mouse_opens_toggles_follows_links_and_presses_keys(demo):
    async with demo() as user:
        await user.click("Drivers  --->")
        await user.click("Drivers  --->")
        await user.click("<M>")
        assert user.value("SPI") == "y"
        await user.click("Real-time clock")
        await user.click("DEEP_SLEEP")
        assert user.option == "DEEP_SLEEP"
        await user.click("Top")
        assert user.row("Kernel  --->").startswith("›")
        await user.click("u undo")
        assert user.value("SPI") == "m"


async def test_a_long_menu_scrolls_by_key_and_by_wheel(tree):
    async with tree("".join(f'config A{n}\n\tbool "Row {n}."\n' for n in range(200)), size=SMALL) as user:
        await user.press("G")
        assert "Row 199." in user.text and "Row 0." not in user.text
        await user.press("home", "pagedown")
        assert user.option == f"A{user.app.main.browser.menu.page - 1}"
        await user.press("g")
        user.app.post_message(events.MouseScrollDown(None, 10, 5, 0, 0, 0, False, False, False))
        await user.settle()
        assert "Row 0." not in user.text and "Row 3." in user.text


async def test_the_details_move_below_the_menu_when_the_terminal_narrows(demo):
    async with demo() as user:
        browser = user.app.main.browser
        assert browser.details.region.x >= browser.menu.region.right
        await user.pilot.resize_terminal(*SMALL)
        while user.app.screen.size != SMALL:
            await user.settle()
        await user.settle()
        assert browser.details.region.y >= browser.menu.region.bottom
        assert "q quit" in user.text.split("\n")[-1]


async def test_the_list_of_keys_and_the_palette_have_every_action(demo):
    table = [action for group in MainScreen.ACTIONS.values() for action in group]
    keys = [key for action in (*table, *actions.MOTIONS) for key in action.keys.split()]
    assert len(keys) == len(set(keys))
    async with demo(size=(140, 120)) as user:
        assert all(callable(getattr(user.app.main, f"action_{action.name}")) for action in table)
        await user.press("f1")
        assert user.text.index("Unlike menuconfig") < user.text.index("Move")
        assert all(action.description in user.text for action in table)
        await user.press("escape", "ctrl+p")
        assert {action.name for action in user.app.screen.pane.items} == {action.name for action in table} - {
            "palette"
        }
        await user.press(*"minimal", "enter")
        assert user.dialog == "Save a minimal defconfig"


async def test_prompts_and_help_stay_text(tree):
    kconfig = """
        mainmenu "[red]Title"
        menu "[/oops] \x1b[2J"
        config A
            string "[bold]Prompt[/] \x1b[31m:smile: caf\udce9"
            default "[blink]\x07"
            help
              [link=x]Help[/link] \x1b]0;title\x07
        endmenu
    """
    async with tree(kconfig) as user:
        for keys, expected in [
            ([], "[/oops] ?[2J"),
            (["?"], "[/oops] ?[2J"),
            (["escape", "enter"], "[bold]Prompt[/] ?[31m:smile: café"),
            (["?"], "[link=x]Help[/link] ?]0;title?"),
            (["escape", "enter"], "[blink]?"),
            (["escape", "/", *"prompt"], "[bold]Prompt[/]"),
        ]:
            await user.press(*keys)
            assert expected in user.text and "[red]Title" in user.text
            assert user.text.replace("\n", "").isprintable()


TOUR = (
    ["enter", "z"],
    ["/", *"ota"],
    ["enter", "y"],
    ["enter"],
    ["c"],
    ["escape", "f1"],
    ["G"],
    ["escape", "q"],
)


@pytest.mark.parametrize("size", [SMALL, LARGE])
async def test_a_linux_console_gets_only_ascii(demo, size):
    async with demo(size=size, appearance=Appearance("terminal", ascii_only=True)) as user:
        for keys in TOUR:
            await user.press(*keys)
            assert user.text.isascii()


async def test_no_color_leaves_no_colour_and_still_shows_the_cursor(demo, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with demo() as user:
        cursor_row = next(line for line in user.lines() if line[0].text.startswith("›"))
        assert cursor_row[0].style.reverse
        for keys in TOUR:
            await user.press(*keys)
            styles = [segment.style for line in user.lines() for segment in line if segment.style]
            assert all(
                colour.is_default for style in styles for colour in (style.color, style.bgcolor) if colour
            )


async def test_t_turns_the_screen_light(demo):
    async with demo() as user:
        grounds = []
        for _ in range(2):
            grounds.append(sum(user.lines()[20][0].style.bgcolor.triplet))
            await user.press("t")
        assert grounds[0] < 150 and grounds[1] > 700


@pytest.mark.parametrize(
    ("environment", "theme", "ascii_only"),
    [
        ({"TERM": "linux"}, "terminal", True),
        ({"TERM": "xterm-256color"}, "dark", False),
        ({"TERM": "xterm-256color", "COLORFGBG": "0;15"}, "light", False),
        ({"TERM": "xterm-256color", "CONFIGURATOR_THEME": "light", "CONFIGURATOR_ASCII": "1"}, "light", True),
    ],
)
def test_the_terminal_decides_the_appearance(monkeypatch, environment, theme, ascii_only):
    monkeypatch.setattr("os.environ", environment)
    monkeypatch.setattr("locale.nl_langinfo", lambda _: "UTF-8")
    assert Appearance.of_terminal() == (theme, ascii_only)


async def test_an_empty_tree_opens_and_takes_every_key(tree):
    async with tree("") as user:
        await user.press(
            "enter", "space", *"ymnwfarxzjkG", "escape", "?", "escape", "/", "a", "enter", "escape"
        )
        assert "Nothing can be set in this menu" in user.text
