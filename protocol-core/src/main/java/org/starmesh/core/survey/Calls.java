package org.starmesh.core.survey;

import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Asks contacts one by one, until each shows that it has joined the wave or has been asked often enough. */
final class Calls {
    /** With 30% loss each way, all of this many calls go unanswered once in 12,000 times. */
    private static final int MAX_TRIES = 14;

    /** A routed call loads every link on its way, and may be for a released router, so it is repeated less. */
    private static final int MAX_ROUTED_TRIES = 5;

    /** How much longer the last call waits, in case the contact is only short of processor time. */
    private static final long BUSY_DAEMON_MILLIS = 300;

    private static final class Call {
        int tries;
        long nextAt;

        Call(long at) {
            nextAt = at;
        }
    }

    private final Courier courier;
    private final WakeUp wakeUp;
    private final Map<Contact, Call> open = new LinkedHashMap<>();
    private final Set<Contact> joined = new HashSet<>();
    private final Set<Contact> unanswered = new HashSet<>();

    Calls(WaveContext here) {
        courier = here.courier();
        wakeUp = here.wakeUp();
    }

    /** Does nothing if the contact has joined, or has been called before. */
    void start(Contact contact, long at) {
        if (!joined.contains(contact) && !unanswered.contains(contact)) {
            open.putIfAbsent(contact, new Call(at));
        }
    }

    /** Calls a contact that has joined, to learn whether it is still there. */
    void repeat(Contact contact, long now) {
        open.putIfAbsent(contact, new Call(now));
    }

    /** The contact is there, but did not take the call, so the next try need not wait. */
    void hurry(Contact contact, long now) {
        Call call = open.get(contact);
        if (call != null && call.tries == 1) {
            call.nextAt = now;
        }
    }

    void noteJoined(Contact contact) {
        open.remove(contact);
        unanswered.remove(contact);
        joined.add(contact);
    }

    boolean hasJoined(Contact contact) {
        return joined.contains(contact);
    }

    boolean hasGivenUp(Contact contact) {
        return unanswered.contains(contact);
    }

    /** Whether the contact has let a call go unanswered, and is still being called. */
    boolean isRepeating(Contact contact) {
        Call call = open.get(contact);
        return call != null && call.tries > 1;
    }

    boolean isSettled() {
        return open.isEmpty();
    }

    void poll(WaveMessage question, long now) {
        for (Iterator<Map.Entry<Contact, Call>> each = open.entrySet().iterator(); each.hasNext(); ) {
            Map.Entry<Contact, Call> next = each.next();
            Contact contact = next.getKey();
            Call call = next.getValue();
            if (!wakeUp.isDue(call.nextAt, now)) {
                continue;
            }
            // A route may be gone for a moment, while it is mended. A link that is gone stays so for longer.
            boolean isClosed = (contact.isRouted() && call.tries > 0)
                    ? !courier.hasBudget(contact)
                    : !courier.isOpen(contact, now);
            if (call.tries == (contact.isRouted() ? MAX_ROUTED_TRIES : MAX_TRIES) || isClosed) {
                unanswered.add(contact);
                each.remove();
                wakeUp.by(now + 1);
            } else if (courier.mayPost(contact, 0, now)) {
                courier.post(contact, question, now);
                call.tries++;
                long patience = courier.patienceMillis(contact, 0, now);
                call.nextAt = now + patience * (contact.isRouted() ? Math.min(call.tries, 2) : 1);
                call.nextAt += call.tries == MAX_TRIES ? BUSY_DAEMON_MILLIS : 0;
                wakeUp.by(call.nextAt);
            }
        }
    }
}
