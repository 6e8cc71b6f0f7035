"""Every table and figure of Matsui and Takemura (2005), regenerated and compared with what is printed."""
