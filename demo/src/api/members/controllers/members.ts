export default {
  read: () => ({ data: { message: 'Welcome to the members’ area.' } }),
};
