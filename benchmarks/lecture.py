"""A lecturer takes a class of scripted students through lessons, and they all vote on every question.

python -m benchmarks.lecture [students] [lesson ...]
"""

import asyncio
import random
import re
import sys
import time
from collections import Counter

import numpy as np

from app.state.lessons import read_lesson
from benchmarks.client import Client
from benchmarks.timing import report
from tests.server import serving

STUDENTS = next((int(word) for word in sys.argv[1:] if word.isdigit()), 60)
LESSONS = [word for word in sys.argv[1:] if not word.isdigit()] or ["onset", "rogues", "root-n"]
WATCHING_SECONDS, THINKING_SECONDS = 5, 2


async def everyone(clients, act):
    """Those who have finished go on asking, as their browsers would, until all have."""
    results = {}

    async def one(client):
        results[client] = await act(client)
        await client.wait_until(lambda: len(results) == len(clients))

    await asyncio.wait_for(asyncio.gather(*map(one, clients)), 60)
    return [results[client] for client in clients]


async def idle(client, seconds):
    end = time.monotonic() + seconds
    await client.wait_until(lambda: time.monotonic() > end)


async def steer(lecturer, students, arrived, **action):
    """The seconds from the lecturer's click until the last student's page has the card, the settings and the plots."""
    clicked = []

    async def act(client):
        if client is lecturer:
            await asyncio.sleep(1 + random.random())  # so that the students' requests are out of step
            clicked.append(time.monotonic())
            await client.ask(**action)
        else:
            await idle(client, random.random())
            await client.wait_until(lambda: arrived(client))
        return time.monotonic()

    return max(await everyone([lecturer, *students], act)) - clicked[0]


async def poll(lecturer, students):
    """Whether the lecturer's tally is that of the votes sent."""

    async def vote(client):
        await asyncio.sleep(random.uniform(0, THINKING_SECONDS))
        ballots = re.findall(r'data-do="vote" data-what="([^"]+)"', client.regions["lesson"])
        await client.ask(action="vote", argument=(ballot := random.choice(ballots)))
        return ballots.index(ballot)

    sent = Counter(await everyone(students, vote))
    await lecturer.ask(action="class", argument="count")
    shown = dict(enumerate(map(int, re.findall(r"(\d+)</td>", lecturer.regions["lesson"]))))
    return Counter(shown) == sent and sent.total() == len(students)


async def lecture(port):
    lecturer = Client(port, -1 - STUDENTS, "present=1")
    await lecturer.join()
    await lecturer.ask(action="class", argument="start")
    await lecturer.ask()  # which moves the lecturer out of the students' places
    students = [Client(port, seed, f"join={lecturer.page['lecturing']}") for seed in range(STUDENTS)]
    await everyone(students, Client.join)
    await everyone([lecturer, *students], lambda client: idle(client, WATCHING_SECONDS))
    steps, answers, counted = [], [], []
    for name in LESSONS:
        for number, step in enumerate(read_lesson(name).steps, 1):

            def at_step(client, place=f"{name} {number}"):
                return (client.page["focus"] or {}).get("step") == place

            steps.append(
                await steer(lecturer, students, at_step, action="set", argument={"lesson": name, "step": number})
            )
            if step.choices:
                counted.append(await poll(lecturer, students))
                answers.append(await steer(lecturer, students, has_answer, action="class", argument="answer"))
            await everyone([lecturer, *students], lambda client: idle(client, WATCHING_SECONDS))
    for client in lecturer, *students:
        client.leave()
    return steps, answers, counted


def has_answer(client):
    return client.page["focus"]["answered"]


def main():
    random.seed(0)
    with serving(KSCORE_MAX_VISITORS=str(STUDENTS)) as server:
        steps, answers, counted = asyncio.run(lecture(server.port))
        assert "Traceback" not in server.log(), server.log()
    print("| quantity | measured | target |\n|---|---|---|")
    for name, times in ("a new step", steps), ("the answer", answers):
        spread = f"{np.median(times):.2f} s (slowest {max(times):.2f})"
        report(f"until all {STUDENTS} have {name}, median of {len(times)}", spread, "1 s")
    report(f"questions with all {STUDENTS} votes counted rightly", f"{sum(counted)} of {len(counted)}", "all")


if __name__ == "__main__":
    main()
