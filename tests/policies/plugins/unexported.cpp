// A library whose author forgot SLOTSIM_PLUGIN.
extern "C" int something_else() { return 0; }
