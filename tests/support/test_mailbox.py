import threading

from realtime.support.mailbox import Mailbox


def test_only_the_newest_item_is_kept_and_the_rest_are_counted():
    mailbox = Mailbox()
    for item in (0, 1, 2):
        mailbox.put(item)
    assert (mailbox.take(), mailbox.take(timeout=0), mailbox.dropped) == (2, None, 2)


def test_the_last_item_survives_closing():
    mailbox = Mailbox()
    mailbox.put("last")
    mailbox.close()
    assert not mailbox.exhausted
    assert (mailbox.take(), mailbox.take(), mailbox.exhausted) == ("last", None, True)


def test_across_threads_every_item_is_either_taken_in_order_or_dropped():
    mailbox, taken = Mailbox(), []
    reader = threading.Thread(target=lambda: taken.extend(iter(mailbox.take, None)))
    reader.start()
    for item in range(5000):
        mailbox.put(item)
    mailbox.close()
    reader.join()
    assert taken == sorted(set(taken))
    assert (taken[-1], len(taken) + mailbox.dropped) == (4999, 5000)


def test_a_larger_capacity_keeps_order_and_loses_the_oldest():
    mailbox = Mailbox(3)
    for item in range(5):
        mailbox.put(item)
    mailbox.close()
    assert (list(iter(mailbox.take, None)), mailbox.dropped) == ([2, 3, 4], 2)
