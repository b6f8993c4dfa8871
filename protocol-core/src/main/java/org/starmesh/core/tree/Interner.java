package org.starmesh.core.tree;

/**
 * Returns an equal value that is already in memory, or else the argument. Neighbors report mostly the same links, so
 * sharing them saves memory.
 */
public interface Interner {
    Interner NOTHING = new Interner() {};

    default Announcement intern(Announcement announcement) {
        return announcement;
    }

    default LinkState intern(LinkState state) {
        return state;
    }
}
